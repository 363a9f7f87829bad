/** A SCORM package's one script. */
import { reachableIfItScrolls } from '../parts/outputs';
import { ownLesson } from '../web/site';
import { unitFolderOf } from '../work/folder';
import { Activity } from './activity';
import { launched } from './launch';

/** No link may take this page away, or the platform would end the session. */
function followLinks(activity: Activity): void {
  document.addEventListener('click', event => {
    const link = (event.target as Element).closest('a[href]');
    if (!(link instanceof HTMLAnchorElement) || link.download) {
      return;
    }
    if (link.origin + link.pathname !== location.origin + location.pathname) {
      link.target = '_blank';
      return;
    }
    event.preventDefault();
    if (link.hash) {
      document.getElementById(decodeURIComponent(link.hash.slice(1)))?.scrollIntoView();
    } else if (event.detail <= 1) {
      activity.goTo(new URLSearchParams(link.search).get('notebook'));
    }
  });
}

const place = document.querySelector<HTMLElement>('.rs-cells');
if (ownLesson && place) {
  const activity = new Activity(launched(unitFolderOf(ownLesson.path)), ownLesson, place);
  followLinks(activity);
  activity.open();
} else {
  document.querySelectorAll<HTMLElement>('.rs-scrolling').forEach(reachableIfItScrolls);
}
