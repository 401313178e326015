//! Schematics, models and world saves: one file or folder for each format.
