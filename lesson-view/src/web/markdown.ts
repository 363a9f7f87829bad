/**
 * Text that the site's builder never saw: a retake's questions, a learner's notes, or an earlier
 * edition. Anyone may have written it, so it is made safe. This is fetched only when it is needed.
 */
import DOMPurify from 'dompurify';
import type { TokenizerAndRendererExtension } from 'marked';
import { Marked } from 'marked';
import temml from 'temml';

import { asJson } from '../work/notebook';

const FORMULA = /^(?:\$\$([^$]+)\$\$|\$(?!\s)([^$\n]*[^$\s])\$(?!\d))/;

const formulas: TokenizerAndRendererExtension = {
  name: 'formula',
  level: 'inline',
  start: text => text.indexOf('$'),
  tokenizer: text => {
    const [raw, block, inline] = FORMULA.exec(text) ?? [];
    return raw ? { type: 'formula', raw, text: block ?? inline, isBlock: !!block } : undefined;
  },
  renderer: ({ text, isBlock }) => temml.renderToString(text as string, { displayMode: !!isBlock })
};
const parser = new Marked({ extensions: [formulas] });

export function sanitize(html: string): string {
  return DOMPurify.sanitize(html, { FORBID_TAGS: ['style', 'form', 'input', 'button'] });
}

/** `addressOf` gives where a link of the notebook leads on the site, or null if nowhere. */
export function rendered(
  source: string,
  attachments: unknown,
  addressOf: (written: string) => string | null
): HTMLElement {
  const withPictures = source.replace(/\]\(attachment:([^)]+)\)/g, (whole, name: string) => {
    const [type, content] = Object.entries(asJson(asJson(attachments)[name]))[0] ?? [];
    return type ? `](data:${type};base64,${[content].flat().join('').replace(/\s/g, '')})` : whole;
  });
  const node = document.createElement('div');
  node.className = 'rs-text';
  node.innerHTML = sanitize(parser.parse(withPictures, { async: false }));
  for (const heading of node.querySelectorAll('h1, h2, h3, h4')) {
    heading.id = heading.textContent.replaceAll(' ', '-');
  }
  for (const link of node.querySelectorAll('a[href]')) {
    const address = addressOf(link.getAttribute('href') ?? '');
    if (address === null) {
      link.replaceWith(...link.childNodes);
    } else {
      link.setAttribute('href', address);
    }
  }
  return node;
}
