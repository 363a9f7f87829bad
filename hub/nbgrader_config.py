"""What every account on the hub needs to find the course. It goes in /etc/jupyter/."""

c = get_config()  # noqa: F821

c.CourseDirectory.course_id = "ratestd"
c.Exchange.root = "/srv/exchange"
