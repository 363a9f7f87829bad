/** Sliders that move the weights. The library gives each line's two ends, so they answer at once. */
import type { Explorer } from '../description';
import { h, newId } from '../dom';

function between([low, high]: [number, number], perCent: number): number {
  return low + ((high - low) * perCent) / 100;
}

function sized(bar: HTMLElement, side: 'width' | 'height', share: number): void {
  bar.style[side] = `${(100 * share).toFixed(2)}%`;
}

export function explorer(described: Explorer): HTMLElement {
  const sliders = described.sliders.map((each, number) => {
    const own = described.bars.filter(
      bar => bar.slider === number && bar.rates[0] !== bar.rates[1]
    );
    return slider(each, own.length === 1 ? own[0]?.colour : undefined);
  });
  const most = described.sliders[0]?.most ?? 100;
  const longest = Math.max(...described.bars.flatMap(b => [b.rates[0], between(b.rates, most)]));
  const bars = described.bars.map(bar => {
    const [length, figure] = [h('span'), h('b')];
    length.style.backgroundColor = bar.colour;
    const track = h('span', { class: 'rs-track' }, length);
    return { ...bar, length, figure, row: [h('span', {}, bar.name), track, figure] };
  });
  const places = described.places ?? (longest < 300 ? 2 : 0);
  const ranking = h('p', { class: 'rs-ranking' });
  ranking.hidden = described.isRanked === false;

  const redraw = () => {
    const rates = bars.map(bar =>
      between(bar.rates, sliders[bar.slider]?.input.valueAsNumber ?? 0)
    );
    bars.forEach((bar, n) => {
      sized(bar.length, 'width', (rates[n] ?? 0) / longest);
      bar.figure.textContent = rates[n]?.toFixed(places) ?? '';
    });
    const shown = rates.map(rate => Number(rate.toFixed(places)));
    const highest = bars.filter((_, n) => shown[n] === Math.max(...shown));
    ranking.textContent = highest.length > 1 ? 'They are equal.' : `Higher: ${highest[0]?.name}`;
  };
  const node = h(
    'div',
    { class: 'rs-explorer', role: 'group', 'aria-label': `Explore: ${described.heading}` },
    h('div', { class: 'rs-sliders' }, ...sliders.map(each => each.node)),
    h(
      'div',
      { role: 'status' },
      h('p', {}, h('strong', {}, described.heading)),
      h('div', { class: 'rs-bars' }, ...bars.flatMap(bar => bar.row)),
      bars.length > 1 && ranking
    )
  );
  node.addEventListener('input', redraw);
  redraw();
  return node;
}

function slider(
  described: Explorer['sliders'][number],
  colour = '#808080'
): { node: HTMLElement; input: HTMLInputElement } {
  const { label, start, most, weights } = described;
  const input = h('input', { type: 'range', id: newId(), min: 0, max: most, value: start });
  const share = h('b', { 'aria-hidden': 'true' });
  const tallest = Math.max(...weights.flatMap(([, ...ends]) => [ends[0], between(ends, most)]));
  const columns = weights.map(([name, ...ends], n) => {
    const column = h('span');
    column.style.backgroundColor = colour;
    // Of many strata, the first and the last are enough to show which way they run.
    const named = weights.length <= 5 || n === 0 || n === weights.length - 1;
    return { ends, column, node: h('div', {}, h('div', {}, column), named ? name : '\u00a0') };
  });
  const redraw = () => {
    share.textContent = `${input.value}%`;
    input.setAttribute('aria-valuetext', `${input.value}%`);
    for (const { ends, column } of columns) {
      sized(column, 'height', between(ends, input.valueAsNumber) / tallest);
    }
  };
  input.style.accentColor = colour;
  input.addEventListener('input', redraw);
  redraw();
  const structure = h('div', { class: 'rs-structure', 'aria-hidden': 'true' });
  structure.append(...columns.map(each => each.node));
  return {
    input,
    node: h('div', {}, structure, h('label', { for: input.id }, label, ': ', share), input)
  };
}
