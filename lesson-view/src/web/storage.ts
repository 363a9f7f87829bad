/** Where a browser keeps things for the site, and what stands in where it refuses to. */
import { asJson } from '../work/notebook';
import type { OtherFiles, Texts } from '../work/records';

const IN_THE_TAB = 'ratestd:';

/** Texts in a browser's storage. What that refuses, or all if there is none, stays in the page. */
export class BrowserTexts {
  private readonly refused = new Map<string, string>();

  /** `usesTheTab` also puts what is refused into the tab's name, which outlasts a change of page. */
  constructor(
    private readonly storage: (() => Storage) | null,
    private readonly usesTheTab = false
  ) {
    if (usesTheTab && window.name.startsWith(IN_THE_TAB)) {
      const kept = attempt(() => JSON.parse(window.name.slice(IN_THE_TAB.length)) as unknown);
      for (const [key, text] of Object.entries(asJson(kept))) {
        this.setItem(key, String(text));
      }
      this.keepInTheTab();
    }
  }

  /** Whether the browser keeps anything at all. */
  get keeps(): boolean {
    const key = 'ratestd:trial';
    return !!this.using(area => (area.setItem(key, 'kept'), area.removeItem(key), true));
  }

  /** Whether any of the learner's work would go with this tab. */
  get holdsWork(): boolean {
    return [...this.refused.keys()].some(key => key.includes(':record:'));
  }

  keys(): string[] {
    return [...new Set([...(this.using(area => Object.keys(area)) ?? []), ...this.refused.keys()])];
  }

  getItem(key: string): string | null {
    return this.refused.get(key) ?? this.using(area => area.getItem(key)) ?? null;
  }

  setItem(key: string, text: string): boolean {
    const isKept = !!this.using(area => (area.setItem(key, text), true));
    if (!isKept) {
      this.refused.set(key, text);
    }
    if (!isKept || this.refused.delete(key)) {
      this.keepInTheTab();
    }
    return isKept;
  }

  removeItem(key: string): void {
    this.using(area => area.removeItem(key));
    if (this.refused.delete(key)) {
      this.keepInTheTab();
    }
  }

  /** The texts whose keys begin so. */
  under(prefix: string): Texts {
    return {
      names: () =>
        this.keys().flatMap(key => (key.startsWith(prefix) ? [key.slice(prefix.length)] : [])),
      get: name => this.getItem(prefix + name),
      set: (name, text) =>
        text === null ? (this.removeItem(prefix + name), true) : this.setItem(prefix + name, text)
    };
  }

  private using<T>(use: (area: Storage) => T): T | undefined {
    return attempt(() => (this.storage ? use(this.storage()) : undefined));
  }

  private keepInTheTab(): void {
    if (this.usesTheTab) {
      const all = JSON.stringify(Object.fromEntries(this.refused));
      window.name = this.refused.size ? IN_THE_TAB + all : '';
    }
  }
}

/** Undefined if the browser refuses. Each caller has its own way to go on. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

export function outcome<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error ?? new Error('The database refused.'));
  });
}

/** Larger things, in IndexedDB. What that refuses is held until the page is left. */
export class Database<T> {
  readonly refused = new Map<string, T>();
  private opened?: Promise<IDBDatabase | null>;

  /** Without a name, nothing outlasts the page. */
  constructor(private readonly name: string | null) {}

  async keys(): Promise<string[]> {
    const kept = await this.read(store => store.getAllKeys());
    return [...new Set([...((kept ?? []) as string[]), ...this.refused.keys()])];
  }

  async get(key: string): Promise<T | null> {
    return (
      this.refused.get(key) ?? ((await this.read(store => store.get(key))) as T | undefined) ?? null
    );
  }

  /** Return whether it will outlast this page. */
  async set(key: string, value: T): Promise<boolean> {
    this.refused.set(key, value);
    const isKept = await this.write(store => store.put(value, key));
    return isKept && this.refused.delete(key);
  }

  async delete(key: string): Promise<void> {
    this.refused.delete(key);
    await this.write(store => store.delete(key));
  }

  private open(): Promise<IDBDatabase | null> {
    const open = async () => {
      if (this.name === null) {
        return null;
      }
      const opening = indexedDB.open(this.name, 1);
      opening.onupgradeneeded = () => opening.result.createObjectStore('entries');
      const database = await outcome(opening);
      database.onversionchange = () => database.close();
      return database;
    };
    return (this.opened ??= open().catch(() => null));
  }

  private async read<R>(ask: (store: IDBObjectStore) => IDBRequest<R>): Promise<R | undefined> {
    const database = await this.open();
    return database
      ? outcome(ask(database.transaction('entries').objectStore('entries')))
      : undefined;
  }

  private async write(change: (store: IDBObjectStore) => unknown): Promise<boolean> {
    const database = await this.open();
    const writing = new Promise<boolean>(resolve => {
      const transaction = database?.transaction('entries', 'readwrite');
      if (!transaction) {
        return resolve(false);
      }
      transaction.oncomplete = () => resolve(true);
      transaction.onabort = () => resolve(false);
      change(transaction.objectStore('entries'));
    });
    return writing.catch(() => false);
  }
}

export function asOtherFiles(database: Database<Uint8Array>, onRefusal: () => void): OtherFiles {
  return {
    paths: () => database.keys(),
    get: path => database.get(path),
    set: async (path, content) => {
      if (!(await database.set(path, content))) {
        onRefusal();
      }
    }
  };
}
