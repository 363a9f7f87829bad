/** Joining two tabs' changes to one cell. */
import { nameIn } from './answerCell';

/** `base` is the text that both began from. Where both changed one answer, this tab's is newer. */
export function merged(base: string, mine: string, theirs: string, isCode: boolean): string {
  if (mine === base || mine === theirs) {
    return theirs;
  }
  if (theirs === base) {
    return mine;
  }
  if (!isCode) {
    return mine.includes(theirs) ? mine : theirs.includes(mine) ? theirs : `${mine}\n\n${theirs}`;
  }
  const before = new Set(base.split('\n'));
  const lines = mine.split('\n');
  for (const line of theirs.split('\n').filter(each => !before.has(each))) {
    const place = lines.findIndex(each => nameIn(each) === nameIn(line));
    if (place < 0) {
      lines.splice(line.startsWith('import ') ? 0 : lines.length, 0, line);
    } else if (before.has(lines[place] ?? '')) {
      lines[place] = line;
    }
  }
  return lines.join('\n');
}
