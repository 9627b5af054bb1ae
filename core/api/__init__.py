"""The functions that `import aligndesk` offers. Each imports its engine when it is called."""
