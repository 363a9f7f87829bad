/** Today's review in JupyterLab. It opens over the lesson, so the learner keeps their place. */
import { button, keepEvents } from '../dom';
import type { Host } from '../host';
import { reviewLabel, ReviewPanel } from '../parts/review';
import type { Reviews } from '../reviews';
import { dialogOver } from './links';

export function reviewButton(host: Host, reviews: Reviews, over: HTMLElement): HTMLElement {
  const opener = button('', () => {
    const review = new ReviewPanel(host, reviews, host.unit.index);
    keepEvents(review.node);
    const dialog = dialogOver(over, 'Review', review.dispose);
    dialog.append(review.node);
    dialog.showModal();
  });
  reviews.onChange(() => {
    opener.hidden = !reviews.isKept;
    opener.textContent = reviewLabel(reviews);
  });
  return opener;
}
