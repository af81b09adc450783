"""REV Expansion Hubs on a Raspberry Pi's USB, and what plugs into them."""
