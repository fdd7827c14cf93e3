using System.Reflection;
using Microsoft.Azure.Functions.Worker;

namespace FunctionsRouter.Functions;

internal sealed record FunctionMethod(string Name, MethodInfo Method)
{
    public T? Trigger<T>()
        where T : Attribute =>
        Method.GetParameters().Select(parameter => parameter.GetCustomAttribute<T>()).FirstOrDefault(trigger => trigger is not null);
}

/// <summary>The app's own functions, for the API description and for a host that binds them itself.</summary>
internal static class FunctionCatalog
{
    /// <summary>By name, which is the order in which the Functions host tries routes.</summary>
    public static IReadOnlyList<FunctionMethod> All { get; } =
    [
        .. from type in typeof(FunctionCatalog).Assembly.GetTypes()
        from method in type.GetMethods(BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly)
        let name = method.GetCustomAttribute<FunctionAttribute>()?.Name
        where name is not null
        orderby name
        select new FunctionMethod(name, method),
    ];

    public static IEnumerable<(FunctionMethod Function, string Route, string[] Methods)> Http =>
        from function in All
        let trigger = function.Trigger<HttpTriggerAttribute>()
        where trigger is not null
        select (function, trigger.Route!, Array.ConvertAll(trigger.Methods ?? [], method => method.ToUpperInvariant()));
}
