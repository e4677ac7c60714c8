// Run by Node in a folder that has Pyodide and packages.zip. It starts the console there, and
// writes compiled.zip: every module that was imported, as this Python's bytecode.

(async () => {
  const files = require("node:fs");
  const python = await require(`${process.cwd()}/pyodide.js`).loadPyodide();
  python.unpackArchive(new Uint8Array(files.readFileSync("packages.zip")), "zip", {
    extractDir: "/packages",
  });
  python.runPython(`
import sys
sys.path.append("/packages")
from pegasus.console.in_browser import Tab
from pegasus.console.fixtures import fixtures
Tab(len).work()
fixtures()
import markdown_it

import marshal, re, zipfile
from importlib.util import MAGIC_NUMBER

with zipfile.ZipFile("/compiled.zip", "w") as archive:
    for module in list(sys.modules.values()):
        path = getattr(module, "__file__", None) or ""
        name = re.sub(r"^/packages/|^/lib/python\\d+.zip/", "", path)
        if name != path and name.endswith(".py") and hasattr(module.__loader__, "get_data"):
            code = compile(module.__loader__.get_data(path), name, "exec", dont_inherit=True)
            if name + "c" not in archive.namelist():
                archive.writestr(name + "c", MAGIC_NUMBER + bytes(12) + marshal.dumps(code))
`);
  files.writeFileSync("compiled.zip", python.FS.readFile("/compiled.zip"));
})().catch((error) => {
  console.error(error.message);
  process.exit(1);
});
