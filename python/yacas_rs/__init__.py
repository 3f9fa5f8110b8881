"""What Jupyter's Python tools need to know of Yacas. The kernel itself is the program `yacas-rs`."""
