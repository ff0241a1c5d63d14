"""Opening a file as a table: text, workbooks, Arrow, R data, archives and encodings."""
