import js from '@eslint/js';
import typescript from 'typescript-eslint';

export default typescript.config({ ignores: ['lib', 'built'] }, js.configs.recommended, {
  files: ['src/**/*.ts'],
  extends: typescript.configs.recommendedTypeChecked,
  languageOptions: { parserOptions: { projectService: true } }
});
