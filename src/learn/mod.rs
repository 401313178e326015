//! Ways to learn: evolution and gradients. Knows no Minecraft.
