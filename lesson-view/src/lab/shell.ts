/** Putting JupyterLab's own menus and bars out of sight while a lesson is in front. */
import type { ILabShell } from '@jupyterlab/application';
import { Widget } from '@lumino/widgets';

const ALONE = 'rs-alone';
const ROOM_FOR_SIDEBARS = 700; // on a phone, one would cover the way back to the lesson

export class Surroundings {
  private wereOpen = { left: false, right: false };

  constructor(private readonly shell: ILabShell | null) {
    // On a slow first visit, JupyterLab opens its file browser after the lesson is drawn.
    shell?.layoutModified.connect(() => {
      if (document.body.classList.contains(ALONE) && !shell.leftCollapsed) {
        this.hide(true);
      }
    });
  }

  hide(hidden: boolean): void {
    const { shell } = this;
    if (!shell) {
      return;
    }
    const were = document.body.classList.contains(ALONE);
    if (hidden) {
      this.wereOpen = {
        left: !shell.leftCollapsed || (were && this.wereOpen.left),
        right: !shell.rightCollapsed || (were && this.wereOpen.right)
      };
      shell.collapseLeft();
      shell.collapseRight();
    } else if (were && window.innerWidth >= ROOM_FOR_SIDEBARS) {
      if (this.wereOpen.left) {
        shell.expandLeft();
      }
      if (this.wereOpen.right) {
        shell.expandRight();
      }
    }
    document.body.classList.toggle(ALONE, hidden);
    if (hidden !== were) {
      refit(shell, 4);
    }
  }
}

/** Lumino reads sizes from the style sheet only when it is asked to. */
function refit(widget: Widget, depth: number): void {
  for (const child of depth ? widget.children() : []) {
    refit(child, depth - 1);
  }
  widget.fit();
}
