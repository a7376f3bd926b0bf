"""From points to the motion that they give. Nothing here reads or writes a file."""
