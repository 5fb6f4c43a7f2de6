"""Reads daily mean discharge from a USGS download: RDB, NWIS JSON, the OGC API's JSON, or dataRetrieval's CSV."""
