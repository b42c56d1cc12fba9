"""Keeping uploads off the disk."""

from starlette.formparsers import MultiPartParser


def keep_uploads_in_memory() -> None:
    """Streamlit's web server would spool any upload over 1 MB through a temporary file.

    A size of 0 turns that off. `server.maxUploadSize` still bounds the memory.
    """
    MultiPartParser.spool_max_size = 0
