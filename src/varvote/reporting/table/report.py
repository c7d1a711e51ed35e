"""The former home of `Report`, until every import names `varvote.reporting.report`."""

from varvote.reporting.report import Report as Report
