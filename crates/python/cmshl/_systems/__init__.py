"""Other systems' objects, in and out. No system is imported until an answer is asked for in its form."""
