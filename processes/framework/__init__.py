"""How a process is declared, found and described."""
