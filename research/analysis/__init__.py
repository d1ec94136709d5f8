"""The analyses of `regrasp analyze`. Each gives figures, tables and a summary."""
