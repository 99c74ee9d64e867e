"""The exam's question, "what does this print?": its answer under each semantics, and why."""
