"""Where the authors' state-resolved cross sections are, how they come, and what they hold."""
