"""The four stages. Each later one starts from `named`, cut into pieces at its calls."""
