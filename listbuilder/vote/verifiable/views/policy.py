"""libsodium is WebAssembly. Only the pages and workers that use it are allowed to run any."""

from csp.constants import SELF
from csp.decorators import csp_update

runs_wasm = csp_update({"script-src": [SELF, "'wasm-unsafe-eval'"]})
