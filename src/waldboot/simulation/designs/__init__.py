"""The laws, designs and sets of tests that several families share."""
