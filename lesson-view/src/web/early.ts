/** A page can be typed in before its script has come. */

/** Whatever was typed into the page's own forms before this script came is given to the real ones. */
export function typedEarly(): () => void {
  type Box = HTMLInputElement | HTMLTextAreaElement;
  const boxes = () => [...document.querySelectorAll<Box>('.rs-cells [name]')];
  const isTicked = (box: Box) => box instanceof HTMLInputElement && box.checked;
  const isText = (box: Box) => !['radio', 'checkbox'].includes(box.type);
  const filled = boxes().filter(box =>
    isText(box) ? box.value !== box.defaultValue : isTicked(box)
  );
  const focused = boxes().find(box => box === document.activeElement);
  const twinOf = (old: Box) =>
    boxes().find(box => box.name === old.name && (isText(old) || box.value === old.value));
  return () => {
    for (const old of filled) {
      const box = twinOf(old);
      if (box && isText(box)) {
        box.value = old.value;
        box.dispatchEvent(new Event('input', { bubbles: true }));
        box.dispatchEvent(new Event('change', { bubbles: true }));
      } else if (box && !isTicked(box)) {
        box.click();
      }
    }
    if (focused) {
      twinOf(focused)?.focus({ preventScroll: true });
    }
  };
}
