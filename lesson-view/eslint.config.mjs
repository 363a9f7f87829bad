import js from '@eslint/js';
import typescript from 'typescript-eslint';

const inNode = ['__dirname', 'process', 'TextDecoder', 'TextEncoder'];

export default typescript.config(
  { ignores: ['lib', 'built*'] },
  js.configs.recommended,
  {
    files: ['src/**/*.ts'],
    extends: typescript.configs.recommendedTypeChecked,
    languageOptions: { parserOptions: { projectService: true } }
  },
  {
    files: ['*.cjs', 'tests/*.js'],
    languageOptions: { globals: Object.fromEntries(inNode.map(name => [name, false])) }
  }
);
