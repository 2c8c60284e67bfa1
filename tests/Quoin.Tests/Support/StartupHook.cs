#pragma warning disable CA1050 // The runtime looks for this name, outside any namespace.

/// <summary>Named in DOTNET_STARTUP_HOOKS, it has a process list the assemblies that it loaded.</summary>
internal static class StartupHook
{
    public const string Report = "assemblies.txt";

    public static void Initialize() =>
        AppDomain.CurrentDomain.ProcessExit += (_, _) =>
            File.WriteAllLines(Report, AppDomain.CurrentDomain.GetAssemblies().Select(assembly => assembly.GetName().Name!));
}
