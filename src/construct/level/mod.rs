//! Mazes, dungeons and courses in blocks.
