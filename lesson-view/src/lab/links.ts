/** Links in a lesson. A page such as the glossary opens over it, so the learner keeps their place. */
import type { JupyterFrontEnd } from '@jupyterlab/application';
import { PageConfig, PathExt, URLExt } from '@jupyterlab/coreutils';
import type { NotebookPanel } from '@jupyterlab/notebook';
import { MimeModel, RenderMimeRegistry } from '@jupyterlab/rendermime';
import { Widget } from '@lumino/widgets';

import { button, h } from '../dom';

export function followLinks(
  app: JupyterFrontEnd,
  panel: NotebookPanel,
  isLesson: () => boolean,
  makeRetake: () => Promise<unknown>
): void {
  const follow = (event: MouseEvent) => {
    const link = (event.target as Element).closest('a');
    if (!link || !isLesson()) {
      return;
    }
    const [address = '', section] = (link.getAttribute('href') ?? '').split('#');
    const resolved = resolvedPath(link, address);
    const folder = link.closest('dialog')?.dataset.folder ?? PathExt.dirname(panel.context.path);
    const isRelative = address && !/^(\w+:|\/)/.test(address);
    const path = resolved ?? (isRelative ? PathExt.join(folder, decodeURIComponent(address)) : '');
    if (!path) {
      return;
    }
    event.preventDefault();
    event.stopPropagation();
    if (path.endsWith('.md')) {
      void showPage(app, panel, path);
    } else {
      const id = section ? `#${section}` : '';
      const made = link.hasAttribute('data-retake') ? makeRetake().catch(console.warn) : null;
      const found = Promise.resolve(made).then(() =>
        app.serviceManager.contents.get(path, { content: false })
      );
      panel.node.querySelector('dialog')?.close();
      found.then(
        () => app.commands.execute('rendermime:handle-local-link', { path, id }),
        () => showPage(app, panel, path)
      );
    }
  };
  panel.node.addEventListener('click', follow, true);
}

/** Only a server that `ratestd learn` started has this page. */
export function ownTableLink(): HTMLElement | null {
  const page = PageConfig.getOption('ratestdTable');
  const href = `${URLExt.join(PageConfig.getBaseUrl(), page)}?token=${PageConfig.getToken()}`;
  return page ? h('a', { href, target: '_blank' }, 'Your own table') : null;
}

/** JupyterLab makes a link in rendered text into a command, or in later versions a download. */
function resolvedPath(link: HTMLElement, address: string): string | undefined {
  const files = URLExt.join(PageConfig.getBaseUrl(), 'files/');
  const [download = ''] = address.startsWith(files) ? address.slice(files.length).split('?') : [];
  const inCommand = /"path": *"([^"]+)"/.exec(link.dataset.commandlinkerArgs ?? '')?.[1];
  return inCommand ?? (decodeURIComponent(download) || undefined);
}

async function showPage(app: JupyterFrontEnd, panel: NotebookPanel, path: string): Promise<void> {
  const text = await app.serviceManager.contents
    .get(path, { type: 'file', format: 'text', content: true })
    .then(
      file => file.content as string,
      () => `${PathExt.basename(path)} is not part of this copy of the course.`
    );
  // The page's own links start from its own folder, and not from the unit's.
  const resolver = new RenderMimeRegistry.UrlResolver({
    path,
    contents: app.serviceManager.contents
  });
  const page = panel.content.rendermime.clone({ resolver }).createRenderer('text/markdown');
  const dialog = dialogOver(panel.node, PathExt.basename(path, '.md'), () => page.dispose());
  dialog.dataset.folder = PathExt.dirname(path);
  Widget.attach(page, dialog);
  await page.renderModel(new MimeModel({ data: { 'text/markdown': text } }));
  dialog.showModal();
}

/** A dialog over the lesson, in place of any other. It is for the caller to fill and show. */
export function dialogOver(
  lesson: HTMLElement,
  label: string,
  onClose: () => void
): HTMLDialogElement {
  const dialog: HTMLDialogElement = h(
    'dialog',
    { class: 'rs-page rs-part', 'aria-label': label },
    button('Back to the lesson', () => dialog.close(), 'rs-primary')
  );
  // Left open behind another unit, it would block every click.
  const close = () => dialog.close();
  window.addEventListener('popstate', close);
  dialog.addEventListener('close', () => {
    window.removeEventListener('popstate', close);
    onClose();
    dialog.remove();
  });
  lesson.querySelector('dialog')?.close();
  lesson.append(dialog);
  return dialog;
}
