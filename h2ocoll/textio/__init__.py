"""Reading and writing text files safely, whatever they hold."""
