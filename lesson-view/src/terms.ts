/** The glossary's terms in a lesson's text. A tap shows a term's meaning under its paragraph. */
import type { Decorations } from './decorations';
import type { Term } from './description';
import { h, keepEvents, marked } from './dom';
import type { Cell } from './host';
import { hasTag } from './outline';

const TEXT = '.rs-text, .jp-RenderedMarkdown';
const UNMARKED = 'h1, h2, h3, h4, a, code, pre, math, mjx-container, th, .rs-meaning';
const SETTLED = 200; // milliseconds

export class Terms {
  private readonly texts: Cell[];
  private readonly byName: Map<string, Term>;
  private readonly pattern: RegExp;
  private readonly made: HTMLElement[] = [];

  /** Each term is marked once in each part. */
  constructor(cells: readonly Cell[], terms: Term[], decorations: Decorations) {
    // Chosen now, since a closed notebook's cells have no type, and marking may come after that.
    this.texts = cells.filter(each => each.type === 'markdown');
    const named = terms.flatMap(term =>
      term.names.map(name => [name.toLowerCase(), term] as const)
    );
    this.byName = new Map(named);
    const names = [...this.byName.keys()].sort((one, other) => other.length - one.length);
    const any = names.map(name => name.replace(/[.*+?^${}()|[\]\\]/g, '\\$&')).join('|');
    this.pattern = new RegExp(`(?<![\\p{L}-])(${any || '$^'})s?(?![\\p{L}-])`, 'giu');
    // JupyterLab renders its text later, and again whenever a cell has been edited.
    let timer = 0;
    const observer = new MutationObserver(() => {
      window.clearTimeout(timer);
      timer = window.setTimeout(markAll, SETTLED);
    });
    const markAll = () => {
      this.mark();
      observer.takeRecords();
    };
    for (const cell of this.texts) {
      const text = cell.node.querySelector('.jp-InputArea');
      observer.observe(text ?? cell.node, { childList: true, subtree: !!text });
    }
    markAll();
    decorations.onDispose(() => {
      window.clearTimeout(timer);
      observer.disconnect();
      this.made.forEach(each => each.replaceWith(each.matches('.rs-term') ? each.textContent : ''));
    });
  }

  private mark(): void {
    const seen = new Set<Term | undefined>();
    for (const cell of this.texts) {
      if (hasTag(cell, 'part')) {
        seen.clear();
      }
      const text = cell.node.querySelector(TEXT);
      const mayBeHidden = ['aside', 'after-trying', 'without-view'].some(tag => hasTag(cell, tag));
      if (text) {
        this.markIn(text, mayBeHidden ? new Set(seen) : seen);
      }
    }
  }

  private markIn(text: Element, seen: Set<Term | undefined>): void {
    const walker = document.createTreeWalker(text, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) {
      const node = walker.currentNode as Text;
      const parent = node.parentElement as HTMLElement;
      if (parent.matches('.rs-term')) {
        seen.add(this.byName.get(parent.dataset.term ?? ''));
      } else if (!parent.closest(UNMARKED) && !parent.closest('.rs-lists-options ul')) {
        this.markFirstIn(node, seen);
      }
    }
  }

  /** The walk goes on to the rest of the text, which is split off. */
  private markFirstIn(node: Text, seen: Set<Term | undefined>): void {
    // Text that holds a formula may still be waiting for MathJax.
    for (const found of /[$\\]/.test(node.data) ? [] : node.data.matchAll(this.pattern)) {
      const name = found[1]?.toLowerCase() ?? '';
      const term = this.byName.get(name);
      if (term && !seen.has(term)) {
        seen.add(term);
        const words = node.splitText(found.index);
        words.splitText(found[0].length);
        return words.replaceWith(this.opener(found[0], name, term));
      }
    }
  }

  private opener(words: string, name: string, { names, meaning }: Term): HTMLElement {
    // A real button could not wrap from one line to the next.
    const attributes = { role: 'button', tabindex: 0, 'aria-expanded': 'false', 'data-term': name };
    const opener = h('span', { class: 'rs-term', ...attributes }, words);
    const said = h('span', { class: 'rs-meaning', role: 'note' }, h('b', {}, `${names[0]}: `));
    said.append(h('span', {}, ...marked(meaning)));
    const toggle = () => {
      const block = opener.closest('p, li, td') ?? opener.parentElement;
      if (said.isConnected) {
        said.remove();
      } else {
        block?.append(said);
      }
      opener.setAttribute('aria-expanded', String(said.isConnected));
    };
    keepEvents(opener);
    opener.addEventListener('click', toggle);
    opener.addEventListener('keydown', event => {
      if (event.key === 'Enter' || event.key === ' ') {
        event.preventDefault();
        toggle();
      }
    });
    this.made.push(opener, said);
    return opener;
  }
}
