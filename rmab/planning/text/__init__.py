"""The visit list in sentences, tables and sheets."""
