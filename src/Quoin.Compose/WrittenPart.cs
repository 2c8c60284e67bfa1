using Quoin.Compose.Pipes;
using Quoin.Schema;
using Quoin.Schema.Models;
using Quoin.Schema.Text;

namespace Quoin.Compose;

/// <summary>The model as the LLM sees it: only the fields that it may write.</summary>
internal static class WrittenPart
{
    /// <summary>A slug or a stamp is written only on request, and an output that ran once is kept.</summary>
    public static Model Of(ComposeRequest request)
    {
        var model = request.Model;
        bool HasRun(Field field) =>
            field.Pipe is { RunsOnce: true } && request.Current is { } current && new PipeSite(current, model, field).Output is not null;

        var wanted = request.Fields is null ? model.Fields.Where(field => !field.IsSetByStore) : Writable(model, request.Fields);
        var fields = wanted.Where(field => !HasRun(field)).ToList();
        return request.Fields is null && fields.Count == model.Fields.Count ? model : model.WithOnly(fields);
    }

    private static IEnumerable<Field> Writable(Model model, IReadOnlyList<string> names)
    {
        var writable = model.Fields.Where(field => field.Pipe is null).Select(field => field.Name).ToList();
        List<ValueError> errors = names.Count == 0 ? [new ValueError("fields", "too_few_items", "Name at least one field.")] : [];
        errors.AddRange(
            names
                .Except(writable)
                .Select(name => new ValueError(
                    "fields",
                    "unknown_field",
                    model.Find(name)?.Pipe is { } pipe
                        ? $"{name} is made by a pipe. Name its source, {pipe.Source}."
                        : $"{model.Name} has no field {Wording.Quote(name)}. {Spelling.Suggest(name, writable)}"
                ))
        );
        return errors.Count > 0
            ? throw QuoinException.InvalidValues("The request", errors)
            : model.Fields.Where(field => names.Contains(field.Pipe?.Source ?? field.Name));
    }
}
