"""MiniZinc's compiler behind one interface: the system's, and the WebAssembly one of an npm package `minizinc`."""

import json
import re
import subprocess
import tempfile
from pathlib import Path
from queue import Empty, SimpleQueue

DRIVER = Path(__file__).with_name("minizinc_wasm.cjs")


def configuration(library):
    return json.dumps({"id": "org.example.t", "name": "t", "version": "1", "executable": "none", "mznlib": library})


def release_in(banner):
    return tuple(map(int, re.search(r"version (\d+)\.(\d+)", banner).groups()))


class SystemCompiler:
    def __init__(self, library):
        self.library = library
        self.release = release_in(subprocess.check_output(["minizinc", "--version"], text=True))
        self.std = Path(json.loads(subprocess.check_output(["minizinc", "--config-dirs"]))["mznStdlibDir"], "std")

    def standard_file(self, name):
        return (self.std / name).read_text() if (self.std / name).exists() else None

    def flatten(self, model, standard=False):
        """The FlatZinc for Impasse, or with the standard library alone; and the warnings and errors."""
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "m.mzn").write_text(model)
            Path(folder, "t.msc").write_text(configuration("" if standard else str(self.library)))
            command = ["minizinc", "-c", "--solver", "./t.msc", "--no-output-ozn", "--output-fzn-to-stdout", "m.mzn"]
            result = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False, timeout=300)
        return result.stdout, result.stderr

    def close(self):
        pass


class PackagedCompiler:
    """A process takes a second to start and a fifth of one for a model, so each caller's is kept for the next."""

    def __init__(self, library, package):
        assert package.is_dir(), f"no {package}: see the npm step of .ci/run"
        self.package, self.idle = package, SimpleQueue()
        self.library = {f"library/{file.name}": file.read_text() for file in library.iterdir()}
        self.release = release_in(self.ask({"args": ["--version"]})["stdout"])

    def ask(self, message):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        try:
            process = self.idle.get_nowait()
        except Empty:
            process = subprocess.Popen(["node", DRIVER, self.package], **pipes)
        print(json.dumps(message), file=process.stdin, flush=True)
        reply = json.loads(process.stdout.readline())
        # A compiler that stopped at an error has not cleaned up after itself.
        if reply.get("code"):
            process.communicate()
        else:
            self.idle.put(process)
        return reply

    def standard_file(self, name):
        return self.ask({"readStdlibFiles": [f"std/{name}"]})["files"][f"std/{name}"]

    def flatten(self, model, standard=False):
        files = {"m.mzn": model, "t.msc": configuration("" if standard else "/minizinc/library")}
        arguments = ["-c", "--solver", "/minizinc/t.msc", "--no-output-ozn", "--fzn", "m.fzn", "m.mzn"]
        reply = self.ask({"files": files | self.library, "args": arguments, "outputFiles": ["m.fzn"]})
        return reply.get("outputFiles", {}).get("m.fzn") or "", reply.get("stderr", "") + reply.get("message", "")

    def close(self):
        while not self.idle.empty():
            self.idle.get().communicate()
