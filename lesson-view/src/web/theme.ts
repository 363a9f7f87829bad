/** Light or dark. */

/** `page.html` reads this before anything is drawn. */
const THEME = 'ratestd:theme';

export function switchTheme(): void {
  const { dataset } = document.documentElement;
  dataset.theme = dataset.theme === 'dark' ? 'light' : 'dark';
  try {
    localStorage.setItem(THEME, dataset.theme);
  } catch (problem) {
    console.warn('ratestd: the theme lasts only for this page.', problem);
  }
}
