"""What homes submit, and what CMS publishes of it: PBJ files, census sheets, index tables."""
