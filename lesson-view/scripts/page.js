// On the site, this runs in the lessons' page before JupyterLite. The builder has set self.ratestd.

// Make the database of the learner's files whole. JupyterLite would add each store on its first
// use, and hang if another is read at that moment. The result says whether anything will be kept.
self.ratestd.keepsWork = new Promise(resolve => {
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
// With no database in sight, JupyterLite keeps the files in memory.
self.ratestd.keepsWork.then(
  keeps => keeps || Object.defineProperty(self, 'indexedDB', { value: undefined })
);

// Python starts now, and not seconds later when JupyterLite asks for its kernel's worker.
{
  const { Worker, ratestd } = self;
  const settings = { ...ratestd.python, channel: `ratestd-python-${Math.random()}` };
  ratestd.news = new BroadcastChannel(settings.channel);
  ratestd.news.onmessage = event => (ratestd.latest = event.data);
  const started = () => {
    const worker = new Worker(ratestd.worker);
    worker.onerror = () =>
      new BroadcastChannel(settings.channel).postMessage({ problem: 'No worker.' });
    worker.postMessage({ ...settings, folder: new URL('../python/', self.location).href });
    return worker;
  };
  let waiting = started();
  self.Worker = new Proxy(Worker, {
    construct(_, [script, options]) {
      if (!String(script).includes('/pyodide-kernel-extension/')) {
        return new Worker(script, options);
      }
      const worker = waiting ?? started();
      waiting = null;
      worker.postMessage(String(script));
      return worker;
    }
  });
}
