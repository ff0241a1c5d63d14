"""Running a jupytext notebook of paper/notebooks/, and saving it with its outputs."""

from __future__ import annotations

import os
import re
import tempfile
from pathlib import Path

import jupytext
import nbformat
from jupyter_client.kernelspec import NATIVE_KERNEL_NAME, KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

from covdyn.io.output import write_text
from covdyn.studies.run.jobs import also_loaded

# The path of a Unix socket must fit in about 100 bytes, with the number that Jupyter appends.
LONGEST_SOCKET_PATH = 90
_COLOUR = re.compile(r"\x1b\[[\d;]*m")
# A warning shows its words alone, and not the path of the kernel's temporary file.
_PLAIN_WARNINGS = (
    "import warnings as _warnings; "
    "_warnings.formatwarning = lambda message, *_, **__: f'warning: {message}\\n'"
)
# A last cell, which is not kept. The notebook is out of date when one of these changes.
_LIST_MODULES = "import sys; print(*(m for m in sys.modules if m.split('.')[0] == 'covdyn'))"


def execute(source: Path, data: list[Path], notebook: Path) -> None:
    """The kernel is this Python, whatever kernels the user has set up.

    It starts in the working folder, where the notebook finds `data` by itself.
    """
    print(f"running {source.name} on", *data)
    book = jupytext.read(source)
    for number, cell in enumerate(book.cells):
        cell.id = f"cell-{number}"  # or else they are random
    book.cells.append(nbformat.v4.new_code_cell(_LIST_MODULES))
    with tempfile.TemporaryDirectory() as folder:
        manager = AsyncKernelManager(
            kernel_name=NATIVE_KERNEL_NAME,
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
            connection_file=f"{folder}/kernel.json",
        )
        # Unlike ports, these sockets are private, and two jobs cannot pick the same one.
        if len(os.fsencode(socket := f"{folder}/socket")) <= LONGEST_SOCKET_PATH:
            manager.transport, manager.ip = "ipc", socket
        client = NotebookClient(
            book,
            km=manager,
            timeout=None,
            startup_timeout=600,
            record_timing=False,
            coalesce_streams=True,
            extra_arguments=[f"--IPKernelApp.code_to_run={_PLAIN_WARNINGS}"],
        )
        inline = "module://matplotlib_inline.backend_inline"
        try:
            client.execute(
                cleanup_kc=True, env={**os.environ, "IPYTHONDIR": folder, "MPLBACKEND": inline}
            )
        except CellExecutionError as error:
            print(_COLOUR.sub("", str(error)))
            raise RuntimeError(f"{source.name}: {error.ename}: {error.evalue}") from None
    also_loaded(book.cells.pop().outputs[-1].text.split())
    book.metadata.pop("jupytext", None)
    write_text(nbformat.writes(book) + "\n", notebook)
