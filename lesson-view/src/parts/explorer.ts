/** Sliders that move the weights. The library gives each line's two ends, so they answer at once. */
import type { Explorer } from '../description';
import { button, fill, h, newId } from '../dom';

function between([low, high]: [number, number], perCent: number): number {
  return low + ((high - low) * perCent) / 100;
}

function sized(bar: HTMLElement, side: 'width' | 'height', share: number): void {
  bar.style[side] = `${(100 * share).toFixed(2)}%`;
}

/** The library's `figures/dragging.py` keeps the same rule, to refuse a goal that is out of reach. */
function isReached(goal: NonNullable<Explorer['goal']>, names: string[], rates: number[]): boolean {
  const of = (name: string) => rates[names.indexOf(name)] ?? NaN;
  if (goal.higher !== undefined) {
    const others = rates.filter((_, n) => names[n] !== goal.higher);
    return of(goal.higher) - Math.max(...others) > goal.within;
  }
  if (goal.reaches) {
    return Math.abs(of(goal.reaches[0]) - goal.reaches[1]) <= goal.within;
  }
  return Math.max(...rates) - Math.min(...rates) <= goal.within;
}

export function explorer(described: Explorer): HTMLElement {
  const { goal } = described;
  const starts = described.sliders.map(each => each.start);
  const sliders = described.sliders.map((each, number) => {
    const own = described.bars.filter(
      bar => bar.slider === number && bar.rates[0] !== bar.rates[1]
    );
    return slider(each, starts, own.length === 1 ? own[0]?.colour : undefined);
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

  const outcome = h('p', { class: 'rs-reached', hidden: true });
  const names = bars.map(bar => bar.name);
  // The tick stays once a slider is let go at the goal, but not if it only passed by.
  let wasReached = false;

  const redraw = (isLetGo = false) => {
    const rates = bars.map(bar => between(bar.rates, sliders[bar.slider]?.share() ?? 0));
    bars.forEach((bar, n) => {
      sized(bar.length, 'width', (rates[n] ?? 0) / longest);
      bar.figure.textContent = rates[n]?.toFixed(places) ?? '';
    });
    const shown = rates.map(rate => Number(rate.toFixed(places)));
    const highest = bars.filter((_, n) => shown[n] === Math.max(...shown));
    const isThere = !!goal && isReached(goal, names, rates);
    const nearly = isThere && !goal.higher && !goal.reaches ? 'They are nearly equal. ' : '';
    ranking.textContent =
      highest.length > 1 ? 'They are equal.' : `${nearly}Higher: ${highest[0]?.name}`;
    wasReached ||= isThere && isLetGo;
    outcome.hidden = !isThere && !wasReached;
  };
  if (goal) {
    fill(outcome, h('strong', {}, '✓ Goal reached. '), goal.then);
  }
  const startAgain = () => {
    sliders.forEach(each => each.reset());
    wasReached = false;
    redraw();
  };
  const node = h(
    'div',
    { class: 'rs-explorer', role: 'group', 'aria-label': `Explore: ${described.heading}` },
    goal && h('p', { class: 'rs-goal' }, h('strong', {}, 'Goal: '), goal.asks),
    h('div', { class: 'rs-sliders' }, ...sliders.map(each => each.node)),
    h(
      'div',
      { role: 'status' },
      h('p', {}, h('strong', {}, described.heading)),
      h('div', { class: 'rs-bars' }, ...bars.flatMap(bar => bar.row)),
      bars.length > 1 && ranking,
      goal && outcome
    ),
    button('Back to the start', startAgain)
  );
  node.addEventListener('input', () => redraw());
  node.addEventListener('change', () => redraw(true));
  redraw();
  return node;
}

function slider(
  described: Explorer['sliders'][number],
  starts: number[],
  colour = '#808080'
): { node: HTMLElement; share: () => number; reset: () => void } {
  const { label, start, most, weights, years } = described;
  const input = h('input', { type: 'range', id: newId(), min: 0, max: most });
  // An exact start takes the place of its whole per cent, so that it can be dragged to.
  const share = () =>
    [start, ...starts].find(each => Math.round(each) === input.valueAsNumber) ??
    input.valueAsNumber;
  const stated = h('b', { 'aria-hidden': 'true' });
  const columns = weights.map(([name, low, high], n) => {
    // A column's area is its share, so a wide band of age is drawn wide and low.
    const width = years?.[n] ?? 1;
    const ends: [number, number] = [low / width, high / width];
    const column = h('span');
    column.style.backgroundColor = colour;
    // Of many strata, the first and the last are enough to show which way they run.
    const named = weights.length <= 5 || n === 0 || n === weights.length - 1;
    const node = h('div', {}, h('div', {}, column), named ? name : '\u00a0');
    node.style.flexGrow = String(width);
    return { ends, column, node };
  });
  const tallest = Math.max(...columns.flatMap(({ ends }) => [ends[0], between(ends, most)]));
  const redraw = () => {
    stated.textContent = `${Number(share().toFixed(1))}%`;
    input.setAttribute('aria-valuetext', stated.textContent);
    for (const { ends, column } of columns) {
      sized(column, 'height', between(ends, share()) / tallest);
    }
  };
  const reset = () => {
    input.valueAsNumber = Math.round(start);
    redraw();
  };
  input.style.accentColor = colour;
  input.addEventListener('input', redraw);
  reset();
  const structure = h('div', { class: 'rs-structure', 'aria-hidden': 'true' });
  structure.append(...columns.map(each => each.node));
  return {
    share,
    reset,
    node: h('div', {}, structure, h('label', { for: input.id }, label, ': ', stated), input)
  };
}
