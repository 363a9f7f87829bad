/** A learner's folder, through the Jupyter server. */
import { PathExt } from '@jupyterlab/coreutils';
import type { Contents } from '@jupyterlab/services';
import { ServerConnection } from '@jupyterlab/services';

import type { Folder } from '../work/folder';
import type { Notebook } from '../work/notebook';
import { notebookIn } from '../work/notebook';
import { jsonIn } from '../work/zip';

export function isMissing(problem: unknown): boolean {
  return problem instanceof ServerConnection.ResponseError && problem.response.status === 404;
}

export function fromBase64(text: string): Uint8Array {
  return Uint8Array.from(atob(text), letter => letter.charCodeAt(0));
}

export function toBase64(bytes: Uint8Array): string {
  return btoa(Array.from(bytes, byte => String.fromCharCode(byte)).join(''));
}

export class LabFolder implements Folder {
  /** `top` gives the server's path of the folder that holds the units. */
  constructor(
    private readonly contents: Contents.IManager,
    private readonly top: () => string
  ) {}

  async notebooks(folder: string): Promise<string[]> {
    const listing = await this.get(folder, { content: true });
    const entries = listing?.type === 'directory' ? (listing.content as Contents.IModel[]) : [];
    const names = entries.map(each => each.name).filter(name => /^[^.~].*\.ipynb$/.test(name));
    return names.map(name => PathExt.join(folder, name));
  }

  async readNotebook(path: string): Promise<Notebook | null> {
    const file = await this.get(path, { type: 'file', format: 'base64', content: true });
    return file && notebookIn(jsonIn(fromBase64(file.content as string)));
  }

  /** Null if there is no such file. */
  private async get(
    path: string,
    options: Contents.IFetchOptions
  ): Promise<Contents.IModel | null> {
    try {
      return await this.contents.get(PathExt.join(this.top(), path), options);
    } catch (problem) {
      if (isMissing(problem)) {
        return null;
      }
      throw problem;
    }
  }
}
