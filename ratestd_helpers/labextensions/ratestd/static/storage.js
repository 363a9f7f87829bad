// On the site, this runs before JupyterLite. It makes the database of the learner's files whole:
// JupyterLite would add each store on its first use, and hang if another is read at that moment.
// The lesson view learns from the result whether the browser will keep anything.
self.ratestdKeepsWork = new Promise(resolve => {
  const stores = ['files', 'counters', 'checkpoints', 'settings'];
  const opening = indexedDB.open(`JupyterLite Storage - ${new URL('..', self.location).pathname}`);
  opening.onerror = () => resolve(false);
  opening.onupgradeneeded = () => stores.forEach(name => opening.result.createObjectStore(name));
  opening.onsuccess = () => {
    try {
      const writing = opening.result.transaction('counters', 'readwrite');
      writing.oncomplete = () => resolve(true);
      writing.onabort = () => resolve(false);
      writing.objectStore('counters').put(Date.now(), 'ratestd-trial');
    } catch {
      resolve(false);
    }
    opening.result.close();
  };
}).catch(() => false);
