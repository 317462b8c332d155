"""From a worked practical to the notebooks that students receive."""
