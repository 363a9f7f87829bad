/** Links in a lesson. A page such as the glossary opens over it, so the learner keeps their place. */
import type { JupyterFrontEnd } from '@jupyterlab/application';
import { PathExt } from '@jupyterlab/coreutils';
import type { NotebookPanel } from '@jupyterlab/notebook';
import { MimeModel } from '@jupyterlab/rendermime';
import { Widget } from '@lumino/widgets';

import { button, h } from './dom';

export function followLinks(
  app: JupyterFrontEnd,
  panel: NotebookPanel,
  isLesson: () => boolean
): void {
  const follow = (event: MouseEvent) => {
    const link = (event.target as Element).closest('a');
    if (!link || !isLesson()) {
      return;
    }
    // JupyterLab has already turned the links in the notebook's text into its own commands.
    const resolved = /"path": *"([^"]+)"/.exec(link.dataset.commandlinkerArgs ?? '')?.[1];
    const [address = '', section] = (link.getAttribute('href') ?? '').split('#');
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
      app.serviceManager.contents.get(path, { content: false }).then(
        () => app.commands.execute('rendermime:handle-local-link', { path, id }),
        () => showPage(app, panel, path)
      );
    }
  };
  panel.node.addEventListener('click', follow, true);
}

async function showPage(app: JupyterFrontEnd, panel: NotebookPanel, path: string): Promise<void> {
  const text = await app.serviceManager.contents
    .get(path, { type: 'file', format: 'text', content: true })
    .then(
      file => file.content as string,
      () => `${PathExt.basename(path)} is not part of this copy of the course.`
    );
  const page = panel.content.rendermime.createRenderer('text/markdown');
  const dialog: HTMLDialogElement = h(
    'dialog',
    {
      class: 'rs-page rs-part',
      'aria-label': PathExt.basename(path, '.md'),
      'data-folder': PathExt.dirname(path)
    },
    button('Back to the lesson', () => dialog.close(), 'rs-primary')
  );
  dialog.addEventListener('close', () => {
    page.dispose();
    dialog.remove();
  });
  panel.node.querySelector('dialog')?.close();
  panel.node.append(dialog);
  Widget.attach(page, dialog);
  await page.renderModel(new MimeModel({ data: { 'text/markdown': text } }));
  dialog.showModal();
}
