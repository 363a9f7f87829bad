import js from '@eslint/js';
import typescript from 'typescript-eslint';

const inABrowser =
  'BroadcastChannel URL XMLHttpRequest fetch importScripts indexedDB self setInterval';

export default typescript.config(
  { ignores: ['lib', 'built'] },
  js.configs.recommended,
  {
    files: ['src/**/*.ts'],
    extends: typescript.configs.recommendedTypeChecked,
    languageOptions: { parserOptions: { projectService: true } }
  },
  {
    files: ['scripts/*.js'],
    languageOptions: {
      globals: Object.fromEntries(inABrowser.split(' ').map(name => [name, false]))
    }
  }
);
