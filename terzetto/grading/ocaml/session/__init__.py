"""Talking to the real `ocaml`: its process, the terms and types that it prints, and loading."""
