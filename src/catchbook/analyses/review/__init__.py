"""What a finished assessment is fit for, and how far its intervals have been tested."""
