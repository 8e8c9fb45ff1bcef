-- When the topic last went from an unsettled state to a resolved or closed one; NULL while it is unsettled.
ALTER TABLE topics ADD COLUMN settled timestamptz;
