"""What a rating's working shows: changes and causes, margins, and CMS's figures beside ours."""
