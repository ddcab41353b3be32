"""Each question has a module or package here, which returns an answer with an unchecked proof."""
