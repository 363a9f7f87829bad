/** What `scripts/page.js` leaves for the lesson view. It is there only on the static site. */

export interface News {
  /** The library that is being fetched, or nothing once it has been. */
  loading?: string;
  problem?: string;
}

interface Prepared {
  keepsWork: Promise<boolean>;
  /** On this the worker says how loading goes. */
  news: BroadcastChannel;
  latest?: News;
}

export const prepared = (window as { ratestd?: Prepared }).ratestd;
export const isSite = !!prepared;
