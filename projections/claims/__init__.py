"""The four claims-based quality measures, by CMS's specification of April 2019."""
