//! Blocks, signs, books and items, carried from one version or edition to another.
