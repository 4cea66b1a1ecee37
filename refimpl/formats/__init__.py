"""Files: `text` for any file, then `instances`, other programs' `lotteries`, and our `native` JSON."""
