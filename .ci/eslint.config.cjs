const js = require('@eslint/js')
const globals = require('globals')

module.exports = [
  { ignores: ['target/', '**/three.min.js'] },
  js.configs.recommended,
  { ignores: ['src/**'], languageOptions: { globals: globals.node } },
  // The page's test also has code that runs in the browser.
  { files: ['src/view/page/*.js', 'tests/interop/page/*'], languageOptions: { globals: globals.browser } },
]
