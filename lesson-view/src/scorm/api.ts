/** A session with a learning platform, by SCORM 1.2's calls. */

interface Api {
  LMSInitialize(nothing: ''): unknown;
  LMSGetValue(name: string): unknown;
  LMSSetValue(name: string, value: string): unknown;
  LMSCommit(nothing: ''): unknown;
  LMSFinish(nothing: ''): unknown;
}

/** The API of this window, or of one that holds it. */
function apiAround(inner: Window | null): Api | null {
  for (let outer = inner; outer; outer = outer.parent === outer ? null : outer.parent) {
    try {
      const { API } = outer as { API?: Api };
      if (API) {
        return API;
      }
    } catch {
      continue; // that window is of another origin, and one further out may not be
    }
  }
  return null;
}

export class Session {
  private constructor(private readonly api: Api) {}

  /** Null if there is no platform, or if it will not begin. */
  static begin(): Session | null {
    const openers = [window.opener, window.top?.opener] as (Window | null)[];
    const api = [window, ...openers].map(apiAround).find(Boolean);
    if (!api) {
      return null;
    }
    const session = new Session(api);
    // After a reload of the frame alone, a platform may have its session still open.
    const hasBegun = session.succeeds(() => api.LMSInitialize(''));
    return hasBegun || session.get('cmi.core.student_id') ? session : null;
  }

  get(name: string): string {
    const value = this.attempt(() => this.api.LMSGetValue(name));
    return typeof value === 'string' || typeof value === 'number' ? String(value) : '';
  }

  set(name: string, value: string): boolean {
    return this.succeeds(() => this.api.LMSSetValue(name, value));
  }

  commit(): boolean {
    return this.succeeds(() => this.api.LMSCommit(''));
  }

  finish(): void {
    this.attempt(() => this.api.LMSFinish(''));
  }

  private succeeds(call: () => unknown): boolean {
    return String(this.attempt(call)) === 'true';
  }

  /** A call throws if the platform's own window has been closed. That counts as a refusal. */
  private attempt(call: () => unknown): unknown {
    try {
      return call();
    } catch (problem) {
      return console.warn('ratestd: the learning platform did not answer.', problem);
    }
  }
}
