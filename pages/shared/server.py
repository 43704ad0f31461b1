"""The server that `treefit` starts, in its own process, where the library is already loaded."""

import gc
import os
import sys
import threading

import treefit_core as tf
from treefit_core.locations import APP_FOLDER


def serve(host: str, port: int | None, open_browser: bool) -> None:
    # Streamlit collects garbage after every run. Loaded modules are none, so they are set aside.
    gc.disable()
    from streamlit.web.cli import main

    gc.freeze()
    gc.enable()
    # Otherwise each message to a browser waits 5 ms for every thread that is running Python.
    sys.setswitchinterval(0.001)
    threading.Thread(target=_warm_up, daemon=True).start()
    flags = [f"--server.address={host}", "--browser.gatherUsageStats=false"]
    flags += [f"--server.port={port}"] * (port is not None)
    flags += ["--server.headless=true"] * (not open_browser)
    main(["run", str(APP_FOLDER / "app.py"), *flags], standalone_mode=False)
    sys.stdout.flush()
    os._exit(0)  # After Ctrl-C, Python would wait for the threads of every running fit.


def _warm_up() -> None:
    """Load, or compile, the first page's kernels while the browser loads its scripts."""
    tf.plot_tree(tf.fit(tf.load_sample("carnivores"))).to_json()
    gc.freeze()
