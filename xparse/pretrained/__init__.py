"""Words to vectors through a Hugging Face encoder."""
