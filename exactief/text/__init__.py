"""Numbers, names, paragraphs and tables as people read them, before any format sets them."""
