"""Reading written numbers, text encodings and notebook files. Every other part does so here."""
