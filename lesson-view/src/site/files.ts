/** Keeping the kernel's copy of the files in step with those in the browser's storage. */
import { PathExt } from '@jupyterlab/coreutils';
import type { Contents } from '@jupyterlab/services';

type Sent = { time: number } & ({ text: string } | { base64: string });

export class Files {
  /** When each file was last changed, as of the kernel's copy. */
  private readonly given = new Map<string, string>();

  constructor(private readonly contents: Contents.IManager) {}

  /** What the kernel lacks of this folder. */
  async changes(
    folder: string | null
  ): Promise<{ files: Record<string, Sent>; removed: string[] }> {
    const listed =
      folder === null ? [] : await this.under(PathExt.normalize(folder).replace(/^\.$/, ''));
    const due = listed.filter(file => this.given.get(file.path) !== file.last_modified);
    const files: Record<string, Sent> = {};
    for (const file of await Promise.all(due.map(({ path }) => this.read(path)))) {
      const time = Date.parse(file.last_modified) / 1000;
      const text = file.format === 'json' ? JSON.stringify(file.content) : String(file.content);
      files[file.path] = file.format === 'base64' ? { time, base64: text } : { time, text };
      this.given.set(file.path, file.last_modified);
    }
    const paths = new Set(listed.map(file => file.path));
    const removed = folder === '' ? [...this.given.keys()].filter(path => !paths.has(path)) : [];
    removed.forEach(path => this.given.delete(path));
    return { files, removed };
  }

  /** Store the files that Python wrote, which come in base 64. */
  async keep(made: Record<string, string>): Promise<void> {
    for (const [path, content] of Object.entries(made)) {
      await this.makeFolder(PathExt.dirname(path));
      const name = PathExt.basename(path);
      const file = await this.contents.save(path, {
        name,
        path,
        type: 'file',
        format: 'base64',
        content
      });
      this.given.set(path, file.last_modified);
    }
  }

  private read(path: string): Promise<Contents.IModel> {
    return this.contents.get(path, { content: true });
  }

  private async under(folder: string): Promise<Contents.IModel[]> {
    const entries = (await this.read(folder)).content as Contents.IModel[];
    const found = entries.map(async each =>
      each.type === 'directory' ? this.under(each.path) : [each]
    );
    return (await Promise.all(found)).flat();
  }

  private async makeFolder(path: string): Promise<void> {
    if (path && !(await this.contents.get(path).catch(() => null))) {
      await this.makeFolder(PathExt.dirname(path));
      const made = await this.contents.newUntitled({
        path: PathExt.dirname(path),
        type: 'directory'
      });
      await this.contents.rename(made.path, path);
    }
  }
}
