"""Word and OpenDocument files, as paragraphs and the rows of tables."""
