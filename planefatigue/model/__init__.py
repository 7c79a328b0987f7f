"""What the user describes: panels, materials and loads, frozen and checked when built."""
