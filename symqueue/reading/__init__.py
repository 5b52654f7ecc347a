"""Text to statements: formulas, assumptions, queues and documents."""
